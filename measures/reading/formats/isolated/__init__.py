"""The code of the child process. It touches no file and imports nothing outside this folder."""
