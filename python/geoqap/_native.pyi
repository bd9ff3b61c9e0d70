from collections.abc import Sequence

from ._call import Watchers
from ._cells import Cells, Shape
from ._members import Members

VERSION: str
MAX_LOCATIONS: int

class Refusal(Exception): ...

class Drawing:
    def plan(self) -> str: ...
    def picture(self) -> str: ...

def call(
    arguments: Sequence[str],
    tables: Sequence[tuple[str, tuple[int, bytes] | tuple[Shape, Cells] | Cells]],
    members: Members,
    watchers: Watchers,
) -> tuple[str, list[list[str] | None], Drawing | None]: ...
def plain_qaplib(path: str) -> str: ...
def main(launcher: Sequence[str], arguments: Sequence[str]) -> int: ...
