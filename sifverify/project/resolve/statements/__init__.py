"""What a project says of its own doubts: what it accepts, and what it leaves out."""
