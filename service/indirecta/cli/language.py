"""The language of the command: `--lang`, before or after the subcommand, or INDIRECTA_LANG."""

import os
import sys
from typing import TYPE_CHECKING, Any

import typer.core

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message, translated

if TYPE_CHECKING:
    from indirecta_reports.language import Language

CODES = ("es", "en", "pt")
# Typer's own words, which it passes through gettext.
TYPER_TEXTS = (
    *(Message("Arguments"), Message("Options"), Message("Commands"), Message("required")),
    *(Message("default: {default}"), Message("Missing command."), Message("No such command {name!r}.")),
    Message("Show this message and exit."),
)

chosen: str | None = None


def choose(code: str | None, option: str = "--lang") -> None:
    global chosen
    if code is not None and code not in CODES:
        cause = Message("{option} must be es, en or pt, not '{code}'.", option=option, code=code)
        raise InputError(cause, field="lang")
    chosen = code


def current() -> "Language | None":
    """None is English, which needs no catalogue, and whose output scripts may rely on."""
    if chosen in (None, "en"):
        return None
    from indirecta_reports.language import Language

    return Language(str(chosen))


def translate(text: str) -> str:
    """A `Message` in the chosen language. Any other text stays as it is."""
    return str(translated(text, _) if (_ := current()) else text)


def _(text: str) -> str:
    """The translation of a fixed text of the catalogues, such as a method's title."""
    return language(text) if (language := current()) else text


def _usage_error(error: Any) -> Message:
    if param := getattr(error, "param", None):
        if error.message:
            return Message("{name} cannot have that value. See --help.", name=param.opts[0])
        return Message("{name} is missing.", name=param.opts[0])
    return Message("There is an unknown option, an option with no value, or an extra argument. See --help.")


class LanguageOption(typer.core.TyperCommand if TYPE_CHECKING else object):  # type: ignore[misc]
    """Gives a command the main command's `--lang`, and translates its help and Typer's refusals."""

    def get_params(self, ctx: Any) -> list[Any]:
        own = super().get_params(ctx)
        if any(param.name == "lang" for param in own):
            return list(own)
        return [*own, *(param for param in ctx.find_root().command.params if param.name == "lang")]

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not ctx.parent:
            choose(None)
            choose(os.environ.get("INDIRECTA_LANG") or None, "INDIRECTA_LANG")
        has_arguments = bool(args)  # with none, the error is the help
        try:
            # Read first, as it must hold for a --help that comes before it.
            choose(self.make_parser(ctx).parse_args(list(args))[0].get("lang", chosen))
            return list(super().parse_args(ctx, args))
        except typer.BadParameter.__base__ as error:  # type: ignore[misc]  # the unexported UsageError
            if not (current() and has_arguments):
                raise
            print(translate(Message("Error: {cause}", cause=_usage_error(error))), file=sys.stderr)
            raise typer.Exit(2) from None

    def format_help(self, ctx: Any, formatter: Any) -> None:
        for part in (self, *self.get_params(ctx), *getattr(self, "commands", {}).values()):
            part.help = part.help and _(part.help)
        super().format_help(ctx, formatter)

    def format_usage(self, ctx: Any, formatter: Any) -> None:
        formatter.write_usage(ctx.command_path, " ".join(self.collect_usage_pieces(ctx)), _("Usage:") + " ")


class TranslatedCommand(LanguageOption, typer.core.TyperCommand):
    pass


class TranslatedGroup(LanguageOption, typer.core.TyperGroup):
    pass


typer.core._ = _  # type: ignore[attr-defined,assignment]
