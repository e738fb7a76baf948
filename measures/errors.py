"""The root of every error that a user can cause."""


class TableError(ValueError):
    """Bad input. The message is plain text that names the cause and the remedy.

    Examples
    --------
    >>> from measures import TableError, load_dataset, net_change
    >>> try:
    ...     net_change(load_dataset("approval"), level=95)
    ... except TableError as error:
    ...     print(error)
    The confidence level must lie between 0 and 1, like 0.95, not 95.
    """
