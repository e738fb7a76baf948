"""From bytes to a sheet of cells or to typed columns, with what the file itself declares."""
