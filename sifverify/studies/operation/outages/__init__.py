"""Bypasses and repairs: when equipment was out, and what that costs."""
