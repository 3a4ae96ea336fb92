"""All the layers of a volume at once, the layer through a click, and the faults at which they break."""

from tfgui.interpret.layers.ambiguous_matches import Ambiguity, Candidate
from tfgui.interpret.layers.fault_finding import FoundFault
from tfgui.interpret.layers.layer_following import Layer, follow_layers
from tfgui.interpret.layers.stack import LayerStack, layer_stack

__all__ = ["Ambiguity", "Candidate", "FoundFault", "Layer", "LayerStack", "follow_layers", "layer_stack"]
