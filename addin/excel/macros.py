"""What every ribbon button runs."""

from collections.abc import Callable
from contextlib import suppress

from addin.actions.buttons import BUTTONS, Button
from addin.excel import native
from addin.excel.clear_results import clear_results
from addin.excel.email_copy import email_copy
from addin.excel.help_page import show_help
from addin.excel.import_macro import import_schedule
from addin.excel.open_book import as_lines, run_button, show_problems
from addin.excel.self_test import self_test
from addin.excel.session import Session
from addin.faults import report_fault
from addin.garbage import collect_garbage_seldom
from solver_core.model.problems import InputError, NoPlanError
from workbook_templates.saving.safe_write import write_file
from workbook_templates.templates.shipped import template_path

Macro = Callable[[Session, Button], str]  # gives what there is to tell the user, if anything

_BUSY = (
    "Excel is busy, so Crewline has stopped. If you are typing in a cell, press Enter or Esc, and close any "
    "open dialog. Then click OK, and click the Crewline button again."
)


def new_book(session: Session, button: Button) -> str:
    template = template_path(button.id.removeprefix("new_"))
    if path := session.ask_save_path("Save the new workbook as", f"Crewline {template.name}"):
        write_file(path, template.read_bytes())
        session.app.books.open(path)
    return ""


# The buttons that run no action of the catalogue, by their id.
MACROS: dict[str, Macro] = {
    **{button.id: new_book for button in BUTTONS["new"].menu},
    "import": import_schedule,
    "email_copy": email_copy,
    "clear": clear_results,
    "help": show_help,
    "self_test": self_test,
}


def press(button_id: str, date_1904: bool = False) -> None:
    """Runs a button on the calling workbook. `date_1904` is that workbook's date system."""
    collect_garbage_seldom()
    native.limit_retries()
    try:
        session = Session(native.calling_excel(), date_1904)
    except Exception as error:
        # There is no Excel to talk to. The add-in tells the user of a command that failed.
        raise SystemExit(_explained(error)) from None
    try:
        message, bad_news = _run(session, BUTTONS[button_id])
    except Exception as error:
        message, bad_news = _explained(error), True
    finally:
        session.restore()
    if message:
        with suppress(Exception):
            session.tell(message, bad_news)
    session.tidy_up()  # whatever a busy Excel refused before the message


def _run(session: Session, button: Button) -> tuple[str, bool]:
    try:
        if button.action:
            return run_button(session, session.book, button), False
        return MACROS[button.id](session, button), False
    except NoPlanError as error:
        return f"No plan was made, and any earlier results are as they were.\n\n{error.message}", True
    except InputError as error:
        in_cells = button.action and any(problem.sheet for problem in error.problems)
        if in_cells and show_problems(session, session.book, error.problems, error.warnings):
            return "", True
        return as_lines([*error.problems, *error.warnings]), True


def _explained(error: Exception) -> str:
    return _BUSY if native.is_busy(error) else report_fault(error)
