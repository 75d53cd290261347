"""The Hamiltonians of Pudenz and Lidar as they wrote them, and the dictionary they range over."""
