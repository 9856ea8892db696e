"""The event-time method where the events are the activities' starts, and their states are the crews' paces.

That holds any link between crews that never idle, where a faster crew may well have to start later.
"""
