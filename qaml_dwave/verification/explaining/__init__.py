"""The explaining step: findings are simplified, and grouped by the condition that they share."""
