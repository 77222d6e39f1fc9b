import click

from sifverify.cli import console


@click.command("schema")
@click.argument("kind", type=click.Choice(["project", "results"], case_sensitive=False))
def command(kind: str) -> None:
    """Print the JSON Schema of project files or of results."""
    from sifverify.exchange.schemas import schema_text

    console.deliver(schema_text(kind))
