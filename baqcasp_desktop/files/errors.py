"""A file that cannot be read or written."""

from pathlib import Path

from baqcasp_desktop.translation import tr

MEGABYTE = 2**20


class FileError(Exception):
    """Its text names the file, the place in it and the remedy."""


def refusal(path: Path, why: str) -> FileError:
    return FileError(f"{path.name or path}: {why}")


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    """A whole file that is there, is not empty and is not too large."""
    try:
        if path.is_dir():
            raise refusal(path, tr("This is a folder. Choose a file."))
        with path.open("rb") as file:
            data = file.read(most_megabytes * MEGABYTE + 1)
    except FileNotFoundError:
        text = tr("There is no such file in {folder}. Check its name and its drive.")
        raise refusal(path, text.format(folder=path.absolute().parent)) from None
    except (OSError, ValueError) as error:
        text = tr("It cannot be opened ({cause}). Close it elsewhere, or check your access to it.")
        raise refusal(path, text.format(cause=getattr(error, "strerror", error))) from None
    if len(data) > most_megabytes * MEGABYTE:
        text = tr("It is too large: the limit is {most} MB. Save only what the plan needs.")
        raise refusal(path, text.format(most=most_megabytes))
    if not data.strip():
        raise refusal(path, tr("The file is empty. Get a new copy of it."))
    return data
