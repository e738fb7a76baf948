"""Content for the classroom: the guide, the lessons, the sampling lab and the papers’ figures."""
