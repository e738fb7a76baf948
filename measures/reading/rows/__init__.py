"""Which rows count, and whose they are: filters, subjects' ids, and files one under another."""
