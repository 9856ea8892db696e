"""Runs a button's action on a workbook that is open in Excel."""

from collections.abc import Sequence
from dataclasses import replace

import xlwings as xw

from addin.actions.action import Action, Job, open_job
from addin.actions.buttons import Button
from addin.actions.catalogue import ACTIONS
from addin.actions.keeping import suggested_name
from addin.actions.writing import drawn_results
from addin.excel import native, placing
from addin.excel.live_cells import read_live, read_outline
from addin.excel.session import Session
from solver_core.engines.common.clock import Clock
from solver_core.model.problems import InputError, NoPlanError, Problem
from solver_core.model.wording import counted
from workbook_templates.results.inputs import Inputs
from workbook_templates.results.marks import our_sheets
from workbook_templates.results.problems import PROBLEMS_KEY, problems_sheet
from workbook_templates.results.publish import publish

_MOST_LINES = 8


def action_of(button: Button) -> Action:
    return next(action for action in ACTIONS if action.name == button.action)


def read_job(session: Session, book: xw.Book, button: Button) -> Job:
    session.step("reading the inputs")
    session.calculate_if_manual()  # or an input that is a formula could be an old figure
    return open_job(read_live(book, session.date_1904), button.overrides, button.switches, session.progress)


def run_button(session: Session, book: xw.Book, button: Button) -> str:
    """Gives what there is to say, which is nothing if the sheets say it."""
    action = action_of(button)
    if action.writes:
        placing.require_room(book)
    job = read_job(session, book, button)
    if button.saves_as:
        kind, suggested = button.saves_as
        if (path := session.ask_save_path("Save the plan as", suggested, kind)) is None:
            return ""
        clock = Clock.for_command(job.project, session.progress)  # the dialog's time is not the search's
        job = replace(job, clock=clock, switches={**job.switches, "file": str(path)})
    if button.asks_name:
        if not (name := session.ask_text("Keep this plan as:", button.label, suggested_name(job))):
            return ""
        job = replace(job, clock=Clock.for_command(job.project, session.progress), switches={"name": name})
    warnings = job.project.warnings
    session.step(f"{button.label}, working")
    try:
        outcome = session.search(action, job)
    except NoPlanError:
        show_problems(session, book, (), warnings)
        raise
    if not (action.writes and outcome.sheets):
        listed = show_problems(session, book, (), warnings)
        remark = (
            f"See {counted(len(warnings), 'warning')} on the sheet {listed}."
            if listed
            else as_lines(warnings)
        )
        return "\n\n".join(filter(None, [*outcome.lines, remark]))
    session.step("writing the results")
    outline = read_outline(book, session.date_1904)  # afresh: sheets can be renamed during a long search
    placing.place(session, book, drawn_results(job, outcome, outline, live=True), outline)
    return "\n\n".join(outcome.lines) if job.clock.stopped else ""


def show_problems(
    session: Session, book: xw.Book, problems: Sequence[Problem], warnings: Sequence[Problem]
) -> str:
    """Renews or removes the Problems sheet. Gives its title if it now lists them, or else nothing."""
    outline = read_outline(book, session.date_1904)
    old = our_sheets(outline).get(PROBLEMS_KEY)
    # With no cell to point at, this may be a workbook that has nothing to do with Crewline.
    if any(each.cell and each.sheet in outline.titles for each in problems or warnings):
        drawn = publish([problems_sheet(problems, warnings, outline.titles)], Inputs(outline), live=True)
        try:
            placing.place(session, book, drawn, outline)
        except InputError:
            return ""  # it is protected
        return drawn.activate
    if old and not (native.structure_is_protected(book) or native.is_protected(book.sheets[old.title])):
        placing.remove(book, [old.title])
    elif old and not native.is_protected(book.sheets[old.title]):
        book.sheets[old.title].clear()
    return ""


def as_lines(problems: Sequence[Problem]) -> str:
    lines = [str(problem) for problem in problems[:_MOST_LINES]]
    if len(problems) > _MOST_LINES:
        lines.append(f"And {len(problems) - _MOST_LINES:,} more.")
    return "\n\n".join(lines)
