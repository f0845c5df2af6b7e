"""Fiestas's lecture: the classic models of one and of several populations."""
