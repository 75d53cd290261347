"""The method of Pudenz and Lidar as they wrote it: training sets, windows, conditions, criteria."""
