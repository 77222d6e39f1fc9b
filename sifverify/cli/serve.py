from pathlib import Path

import click

from sifverify.cli import console, options


@click.command("serve")
@click.argument("project", metavar="[PROJECT]", type=options.PATH, default=".")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="The port. By default, a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(project: Path, port: int, no_browser: bool) -> None:
    """Open a project in the browser, or start one there."""
    import threading
    import webbrowser

    from sifverify.units.display import listing
    from sifverify.workbench.web.server import Server

    server = Server(project, port)
    click.echo(f"The workbench is at {server.address}")
    console.tell("Keep this window open while you work. Ctrl+C ends it.")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    server.run()
    if server.bench.draft.edits:
        console.tell(f"The changes to {listing(server.bench.draft.edits)} were not saved.")
