"""Logs that hold no confidential value."""

import logging
import traceback


class Discreet(logging.Formatter):
    """An error's type and place are kept. Its message, and any text put into a log line, may hold a user's data."""

    def format(self, record: logging.LogRecord) -> str:
        given = record.args if isinstance(record.args, tuple) else ()
        numbers = [str(one) for one in given if isinstance(one, int)]
        route = getattr(getattr(getattr(record, "request", None), "resolver_match", None), "route", "")
        line = " ".join(
            filter(None, [self.formatTime(record), record.levelname, record.name, route or str(record.msg), *numbers])
        )
        error = record.exc_info[1] if record.exc_info else None
        return (
            line
            if error is None
            else f"{line}\n{''.join(traceback.format_tb(error.__traceback__))}{type(error).__name__}"
        )
