"""The script that Streamlit runs for every request: restore the workspace, then run a page."""

from measures.presentation.results.requests import WORKER
from measures.ui import address, appearance, navigation, questionnaire, state, turns, uploads, work

with turns.PAGES.take():
    WORKER.set(work.spare_the_server)
    address.restore()
    appearance.apply()
    page = navigation.menu(questionnaire.current() is not None)
    address.publish()
    navigation.start_at_the_top()
    uploads.follow(page.url_path)
    with state.on_page(page.url_path):
        questionnaire.way_back(page.url_path)
        page.run()
