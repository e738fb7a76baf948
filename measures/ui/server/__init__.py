"""What belongs to the whole server: its start, its queue of pages, and Streamlit's insides."""
