"""Campandegui García (2022): crocodiles with temperature-dependent sex determination."""
