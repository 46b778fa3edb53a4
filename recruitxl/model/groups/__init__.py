"""Groups of centres that differ in their mean rate, and caps on centres and on groups.

    laplace       the maximum-likelihood fit
    posterior     each group's mean rate, as a row of nodes with their chances
    centre_rates  each centre's rate at those nodes, and the groups that new centres join
    outcomes      what a schedule brings at each node
    paces         the nodes of the outlook, whose pace changes
    sums          the total of all that, cut at the caps; `series` does the convolution
    caps          a method's own law under caps
    engine        a method's law of the total, with and without caps; `wait` gives its dates

A trial with one group and no cap loads none of this. docs/countries.md has the formulas.
"""
