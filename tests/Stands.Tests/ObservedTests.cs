namespace Surrogate.Stands.Tests;

public class ObservedTests
{
    [Theory]
    [InlineData(8, null, false)]
    [InlineData(5, 10, true)]
    public void A_long_replay_of_drawn_requests_holds_the_exact_figures_in_narrow_intervals(
        int workers,
        int? buffer,
        bool bursty
    )
    {
        var setup = new Setup("ideal", workers, Rate: 6, Service: 1, bursty, Seconds: 30_000, Seed: 1)
        {
            Buffer = buffer,
        };
        var requests = setup.Draw();
        var observed = Observed.Replayed(
            new(setup, requests, [.. requests.Select(request => new Timing(request.Due))])
        );
        var exact = QueueSolver.Solve(setup.ToSystem());

        foreach (
            var field in new[]
            {
                QueueField.MeanResponse,
                QueueField.MeanWait,
                QueueField.MeanInSystem,
                QueueField.LossProbability,
            }
        )
        {
            Assert.All(
                [0, 1],
                rank =>
                {
                    var found = observed.Of(field, rank);
                    var truth = exact.Classes[rank][field]!.Value;
                    Assert.InRange(Observed.Margin(found), Math.Abs(found.Value - truth) / 2, 0.15 * truth + 1e-12);
                }
            );
        }
    }
}
