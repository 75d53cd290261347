"""What is under test: functions, commands, logs and circuits, and the files that name them."""
