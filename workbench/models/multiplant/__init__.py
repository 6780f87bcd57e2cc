"""Capacitated lot sizing over suppliers, plants and distribution centres."""
