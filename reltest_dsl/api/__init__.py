"""Joins the stages. The command line and the server both call this, and nothing below it."""
