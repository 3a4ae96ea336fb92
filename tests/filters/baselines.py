"""The conventional filters at their best: each is tuned with the true answer in hand."""

import numpy as np

from tfgui.filters.recipes import FK, Denoise, GroundRoll, HighPass


def snr(truth, result):
    """In dB. It is also how far below `truth` a change lies."""
    truth = np.asarray(truth, float)
    return 10 * np.log10(np.sum(truth**2) / (np.sum((result - truth) ** 2) + 1e-300))


def tuned(recipe, choices, score, rounds=2):
    """The best (score, recipe) found by trying every value of each setting in turn."""
    scores = {recipe: score(recipe)}
    for _ in range(rounds):
        for name, values in choices.items():
            trials = [recipe.changed(**{name: value}) for value in values]
            scores |= {trial: score(trial) for trial in trials if trial not in scores}
            recipe = max(scores, key=scores.get)
    return scores[recipe], recipe


def on_shot(shot):
    return lambda recipe: snr(shot.reflections, recipe.apply(shot.gather, shot.dt, offsets=shot.offsets))


def on_section(clean, noisy, dt):
    return lambda recipe: snr(clean, recipe.apply(noisy, dt))


def best_high_pass(score):
    return tuned(HighPass(), {"corner": range(10, 40), "order": (2, 4, 6, 8, 12, 24)}, score)


def best_fk(score):
    choices = {"velocity": np.geomspace(400, 6000, 17), "taper": (0.05, 0.15, 0.3, 0.5, 0.75, 1)}
    return tuned(FK(), choices, score)


def best_cone_mask(score):
    choices = {
        "fmax": range(16, 34, 2),
        "vmin": (250, 300, 350),
        "vmax": (800, 950, 1100),
        "apex": (0.3, 0.45),
    }
    return tuned(GroundRoll(method="mask", vmin=300, vmax=950, fmax=22, apex=0.3), choices, score, 1)


def best_fx(score, rounds=2):
    choices = {
        "fx_length": (2, 3, 4, 6, 10),
        "fx_traces": (12, 20, 30, 60, 120),
        "fx_time": (0.06, 0.12, 0.25, 0.5, 1),
    }
    return tuned(Denoise(method="fx"), choices, score, rounds)


def best_threshold(score):
    choices = {"strength": (0.4, 0.6, 0.8, 1, 1.3), "alpha": (0, 0.5, 1)}
    return tuned(Denoise(method="threshold"), choices, score, 1)
