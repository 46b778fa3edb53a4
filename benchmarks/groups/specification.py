"""The model of groups and caps, as a seeded simulation of one patient at a time.

The product convolves, and must agree with this. The steady methods share no code with it. The
outlook takes its fit for one pool from the product, which R checks, and adds the groups and caps.
"""

import numpy as np
from scipy import special, stats

from recruitxl.model.groups.paces import LEAST_SHARED


def totals(model, horizon, futures=20_000, seed=0):
    """Each group's total by the horizon (columns) in each future (rows)."""
    rng, trial = np.random.default_rng(seed), model.trial
    if model.method == "drift":
        expected = outlook_patients(model, horizon, rng, futures)
    else:
        expected = steady_rates(model, rng, futures) * time_open(trial, horizon)
    return recruit(trial, expected, rng)


def time_open(trial, horizon):
    return np.maximum(np.minimum(horizon, trial.end) - trial.opens_in, 0)


def recruit(trial, expected, rng):
    """Patients come at exponential gaps, `expected` of them on average, until a cap is full."""
    centre_cap, group_cap = caps(trial)
    in_group = np.tile(
        np.bincount(trial.group, trial.recruited, len(group_cap)), (len(expected), 1)
    )
    # Counting stops far beyond any quantile that is compared.
    stop = np.minimum(group_cap, trial.total + 100 + 10 * np.median(expected.sum(axis=1)))
    for centre, group in enumerate(trial.group):
        going, left = np.arange(len(expected)), expected[:, centre]
        at_centre = trial.recruited[centre]
        while len(going) and at_centre < centre_cap[centre]:
            left = left - rng.exponential(size=len(going))
            comes = (left > 0) & (in_group[going, group] < stop[group])
            going, left = going[comes], left[comes]
            in_group[going, group] += 1
            at_centre += 1
    return in_group


def caps(trial):
    on_centres = np.full(len(trial), np.inf) if trial.cap is None else trial.cap
    return on_centres, np.array([group.cap for group in trial.groups])


def outlook_patients(model, horizon, rng, futures):
    """Each centre's part of the outlook, times the trial's pace, its group's, and its own luck."""
    trial, paces = model.trial, model.grouped.paces
    member, size = np.eye(len(trial.groups))[trial.group], (futures, len(trial))
    seen, new = paces.drift.parts(model.full_schedule, horizon)
    patients, shape = seen + new, paces.centre_rates.layers[0].alpha + trial.counted

    share = (trial.counted @ member + 1) / (trial.counted.sum() + len(trial.groups))
    rate_sd, new_rate_sd = np.split(paces.centre_rates.log_sd, [len(trial)])

    def group_sd(weight):
        """A group's own pace, and the error in its rate as its centres feel it."""
        error = ((weight * rate_sd) @ member + 1e-9 * new_rate_sd) / (weight @ member + 1e-9)
        return np.hypot(paces.spread * (1 - share), error)

    sd, groups = group_sd(patients), ((share * group_sd(trial.counted)) ** 2).sum()
    group_pace = np.exp(rng.normal(-(sd**2) / 2, sd, (futures, len(sd))))

    def t_value(pace):
        """The outlook's t for this pace, of those patients who would have room."""
        first = with_room(trial, member, pace * seen)
        x = with_room(trial, member, pace * patients)
        later = with_room(trial, member, pace * new, first)
        law = paces.drift.law(first.sum() / pace, later.sum() / pace + 1e-9)
        centres = min(((first + later) ** 2 / shape).sum() / x.sum() ** 2, 1)
        whole = law.log_scale(x.sum()) ** 2
        brought = 2 / (x.sum() + max(x.sum(), law.median)) + centres + groups
        scale = max(whole - brought, LEAST_SHARED * whole) ** 0.5
        return (np.log(x.sum() / law.median) - centres / 3 - groups / 2) / scale

    logs = np.linspace(-8, 8, 321)
    t = np.maximum.accumulate([t_value(pace) for pace in np.exp(logs)])
    trial_pace = np.exp(np.interp(stats.t.rvs(4, size=futures, random_state=rng), t, logs))
    luck = rng.gamma(shape, 1 / shape, size)
    return patients * trial_pace[:, None] * group_pace[:, trial.group] * luck


def with_room(trial, member, patients, taken=0):
    """The patients by centre for whom the caps have room, after those already `taken`."""
    (centre_cap, group_cap), before = caps(trial), trial.recruited + taken
    left = np.clip(centre_cap - before, 0, patients)
    room = np.maximum(group_cap - before @ member, 0)
    return left * np.minimum(room / (left @ member + 1e-100), 1)[trial.group]


def steady_rates(model, rng, futures, chains=400, burn=300):
    """Draws of every centre's rate from its posterior, by Metropolis's method.

    `bayes` takes nothing as known, `adjusted` takes α, and `plugin` also takes m and τ.
    """
    trial, best, method = model.trial, model.group_fit or model, model.method
    n, t, size = trial.recruited, trial.exposure, len(trial.groups)
    member = np.eye(size)[trial.group]

    def by_group(spread, eta):
        """Each group's log-likelihood, given α^-½ and its log rate."""
        a, mu = spread[:, None] ** -2.0, np.exp(eta)[:, trial.group]
        terms = special.gammaln(a + n) - special.gammaln(a) + n * np.log(mu / a)
        return (terms - (a + n) * np.log1p(mu * t / a)) @ member

    def taken(gain):
        return np.log(rng.random(gain.shape)) < gain

    def near(values, step):
        return values + step * rng.standard_normal(values.shape)

    spread = np.full(chains, max(best.alpha**-0.5, 1e-3))
    m = np.full(chains, np.log(best.mean_rate))
    tau = np.full(chains, max(getattr(best, "tau", 0), 1e-6) if method == "plugin" else 0.5)
    eta, draws = np.tile(m[:, None], size), []
    now = by_group(spread, eta)
    for turn in range(burn + 2 * futures // chains):
        step = rng.choice([0.1, 0.3, 0.8])
        new = near(eta, step)
        fits = by_group(spread, new)
        move = taken(fits - now + ((eta.T - m) ** 2 - (new.T - m) ** 2).T / (2 * tau[:, None] ** 2))
        eta, now = np.where(move, new, eta), np.where(move, fits, now)
        if method != "plugin":
            # m and τ given the groups' rates, and then again with those rates carried along.
            m = near(eta.mean(axis=1), tau / size**0.5)
            other, squares = np.exp(near(np.log(tau), 0.5)), ((eta.T - m) ** 2).sum(axis=0)
            before, after = (
                -(size - 1) * np.log(x) - squares / (2 * x * x) - x * x / 0.98 for x in (tau, other)
            )
            tau = np.where(taken(after - before), other, tau)
            m2, tau2 = near(m, step / 2), np.abs(near(tau, step))
            new = (m2 + tau2 / tau * (eta.T - m)).T
            fits = by_group(spread, new)
            move = taken((fits - now).sum(axis=1) - (tau2**2 - tau**2) / 0.98)
            m, tau = np.where(move, m2, m), np.where(move, tau2, tau)
            eta[move], now[move] = new[move], fits[move]
        if method == "bayes":
            other = np.abs(near(spread, step / 2)) + 1e-4
            fits = by_group(other, eta)
            move = taken((fits - now).sum(axis=1) - (other**2 - spread**2) / 2)
            spread[move], now[move] = other[move], fits[move]
        if turn >= burn and turn % 2:
            a = spread[:, None] ** -2.0
            draws.append(rng.gamma(a + n, 1 / (a / np.exp(eta)[:, trial.group] + t)))
    return np.concatenate(draws)
