"""The four ways in which a questionnaire's items can lie in its files. One module each."""
