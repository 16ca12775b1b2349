"""The one way in which a computation refuses."""


class TooLarge(Exception):
    """The work is past a stated limit: more than `limit` of `what`."""

    def __init__(self, what: str, limit: int) -> None:
        super().__init__(what, limit)
        self.what = what
        self.limit = limit
