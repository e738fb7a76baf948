"""Ask the class a question twice, on their phones."""

from measures.ui.polls import teacher

teacher.page()
