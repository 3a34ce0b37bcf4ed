"""The modules that belong to one loaded file."""

import os
import sys
import weakref
from collections import Counter
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import ClassVar

from auditor.runtime.source import is_library


class UserModules:
    """The folders that a user's file imports from, and the modules that it found there.

    Two files may each have a sibling of the same name, as an old and a new version of a rule do,
    and a file may be edited between two audits. So a file's modules are in `sys.modules` only
    while they are active, and those of one file are active at a time.
    """

    active: ClassVar["UserModules | None"] = None
    loaded: ClassVar["weakref.WeakSet[UserModules]"] = weakref.WeakSet()

    def __init__(self, folders: list[str], roots: Sequence[str] = ()) -> None:
        self.folders = folders
        #: The project's folders. They come last, so that they hide no installed package.
        self.roots = [root for root in roots if root not in folders]
        #: Gives the same in another process on this machine. Set for those in `loaded`.
        self.load_again: Callable[[], UserModules]
        self.modules: dict[str, ModuleType] = {}
        #: The current folder that the file chose as it loaded, if it chose one.
        self.working_folder: str | None = None
        #: The generators that the file drew on as it loaded, until that is found to do no harm.
        self.import_draws: dict[str, object] = {}
        self._hidden: dict[str, ModuleType] = {}
        self._before: set[str] = set()
        self._path: Counter[str] = Counter()
        self._names = _defined_in(folders)

    def __reduce__(self) -> tuple[object, ...]:
        # On another machine these folders may hold other code, so only the modules travel.
        return UserModules, ([],), {"modules": self.modules}

    def where_it_looked(self, error: BaseException) -> str:
        """Ends the message about an import that found no module."""
        if not isinstance(error, ModuleNotFoundError):
            return ""
        places = (os.path.join(os.path.relpath(each), "") for each in (*self.folders, *self.roots))
        return f"; it looked in {', '.join(places)} and among the packages of {sys.executable}"

    def activate(self) -> None:
        """Become active for good, as a worker does before it calls the mechanism."""
        self.__enter__()
        if self.working_folder:
            os.chdir(self.working_folder)

    @staticmethod
    def deactivate() -> None:
        if UserModules.active is not None:
            UserModules.active.__exit__()

    def __enter__(self) -> None:
        UserModules.deactivate()
        UserModules.active = self
        self._path = Counter(sys.path)
        sys.path[:] = [*self.folders, *sys.path, *self.roots]
        taken = [name for name in sys.modules if name.partition(".")[0] in self._names]
        self._hidden = {name: sys.modules.pop(name) for name in taken if _places(name)}
        self._before = set(sys.modules)
        sys.modules.update(self.modules)

    def __exit__(self, *_: object) -> None:
        self._take_back_path()
        inside = tuple(os.path.join(folder, "") for folder in (*self.folders, *self.roots))
        self.modules = {
            name: sys.modules[name]
            for name in set(sys.modules) - self._before
            if any(os.path.abspath(place).startswith(inside) for place in _places(name))
        }
        for name in self.modules:
            del sys.modules[name]
        sys.modules.update(self._hidden)
        UserModules.active = None

    def _take_back_path(self) -> None:
        """Remove the folders from `sys.path`, and remember any that the user's code added."""
        for root in (root for root in self.roots if root in sys.path):
            del sys.path[-1 - sys.path[::-1].index(root)]
        added = list((Counter(sys.path) - self._path).elements())
        ordered = [entry for entry in sys.path if entry in added]
        for entry in added:
            sys.path.remove(entry)
        found = [
            os.path.abspath(os.path.join(self.working_folder or "", entry)) for entry in ordered
        ]
        if not set(found) <= set(self.folders):
            self.folders = list(dict.fromkeys([*found, *self.folders]))
            self._names = _defined_in(self.folders)


def _defined_in(folders: list[str]) -> set[str]:
    """Names that the folders define, and that another user's module may already have taken."""
    return {
        entry.removesuffix(".py")
        for folder in folders
        for entry in _entries(folder)
        if entry.endswith(".py") or os.path.isdir(os.path.join(folder, entry))
    } - {"auditor", "__main__"}


def _entries(folder: str) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []


def _places(name: str) -> list[str]:
    """Where a module lives, unless it is ours or an installed library's."""
    attributes = getattr(sys.modules[name], "__dict__", {})
    if name.partition(".")[0] == "auditor":
        return []
    try:
        places = [attributes["__file__"] or ""] if attributes.get("__file__") else []
        places = places or list(attributes.get("__path__", ()))
    except (KeyError, TypeError):  # a namespace package whose parent is set aside
        return []
    return [place for place in map(str, places) if not is_library(place)]
