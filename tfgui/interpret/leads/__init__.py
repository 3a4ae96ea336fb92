"""Bright spots, ranked and outlined, each with the evidence that an interpreter asks for."""

from tfgui.interpret.leads.lead import Lead
from tfgui.interpret.leads.lead_search import find_leads

__all__ = ["Lead", "find_leads"]
