namespace Surrogate.Solvers.Tests;

internal static class Agreement
{
    /// <summary>Every exact figure lies within 2.5 times the reach of the simulated one's interval.</summary>
    public static void WithSimulation(QueueResult exact, QueueResult simulated)
    {
        Assert.Equal(exact.Periods.Count, simulated.Periods.Count);
        Assert.All(
            exact.Periods.Zip(simulated.Periods),
            pair => WithSimulation(pair.First.Figures, pair.Second.Figures)
        );
        foreach (
            var (truth, estimate) in exact
                .Classes.Append(exact.Overall)
                .Zip(simulated.Classes.Append(simulated.Overall))
        )
        {
            Assert.All(
                truth.Keys,
                field =>
                {
                    var (low, high) = estimate.IntervalOf(field)!.Value;
                    Close.Absolute(truth[field]!.Value, estimate[field], 1.25 * (high - low) + 1e-6, field.Name);
                    Assert.True(
                        high - low < 0.25 * truth[field] + 0.01,
                        $"The interval of {field} is too wide to test anything."
                    );
                }
            );
        }
    }
}
