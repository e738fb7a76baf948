"""Class polls on screen: the phones' page, which needs no session, and the teacher's."""
