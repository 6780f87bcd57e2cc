"""The economic lot scheduling problem: several lots of an item in every cycle."""
