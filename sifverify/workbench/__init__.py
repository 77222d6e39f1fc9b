"""The project in a browser. It edits the text of the project files, and calculates nothing itself."""
