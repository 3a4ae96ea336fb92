"""What every part of the window shares: the state, jobs, actions, controls and dialogs."""
