"""The script that Streamlit runs for every request: restore the workspace, then run a page."""

from measures.ui.parts import questionnaire, room
from measures.ui.server import page_queue
from measures.ui.session import state, uploads
from measures.ui.shared import address, appearance, navigation

# A whole room waits for the page of a poll, so it does not queue.
with page_queue.PAGES.take(at_once=state.is_on("poll")):
    address.restore()
    appearance.apply()
    page = navigation.menu(questionnaire.current() is not None)
    address.publish()
    room.sidebar()
    navigation.start_at_the_top(page.url_path)
    uploads.follow(page.url_path)
    with state.on_page(page.url_path):
        questionnaire.way_back(page.url_path)
        page.run()
