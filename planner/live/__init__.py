"""GTFS-Realtime: live changes, as an overlay on a timetable that stays as it is."""
