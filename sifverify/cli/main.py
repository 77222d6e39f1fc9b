"""The `sifverify` command. Each subcommand imports what it needs when it runs, so that --help is instant."""

import traceback
from typing import Any

import click

from sifverify.cli import (
    audit,
    check,
    console,
    diff,
    explain,
    export,
    import_,
    init,
    optimize,
    report,
    review,
    schedule,
    schema,
    selftest,
    serve,
    verify,
    what_if,
)
from sifverify.errors import InputError, MachineError
from sifverify.version import __version__
from sifverify.workers import collect_seldom

REFUSED, MACHINE_FAILED, INTERRUPTED = 2, 3, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        console.prepare()
        collect_seldom()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        """Turn every way of stopping into its exit code. Only a verdict may exit with 1."""
        try:
            return super().invoke(ctx)
        except InputError as error:
            console.tell(str(error))
            ctx.exit(REFUSED)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except (MachineError, OSError, MemoryError) as error:
            console.tell(str(error) or "out of memory; use fewer samples or jobs")
            ctx.exit(MACHINE_FAILED)
        except KeyboardInterrupt:
            console.tell("Interrupted.")
            ctx.exit(INTERRUPTED)
        except Exception:
            console.tell(f"{traceback.format_exc()}\nThis is a bug in sifverify {__version__}. Please report it.")
            ctx.exit(MACHINE_FAILED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="sifverify")
def main() -> None:
    """Verify the SIL of safety instrumented functions. Start with `sifverify serve` or `sifverify init`.

    PROJECT is a TOML file, a workbook, or a folder that holds project.toml or project.xlsx.

    \b
    Exit codes:
      0  done, and every function passes
      1  a function fails or is incomplete, or something got worse or disagrees
      2  the input or the command line is refused, and nothing is written
      3  the machine failed: no PDF libraries, no room, no permission
    """


for module in (
    *(init, serve, check, verify, explain, report, audit, diff, optimize),
    *(review, what_if, schedule, import_, export, selftest, schema),
):
    main.add_command(module.command)
