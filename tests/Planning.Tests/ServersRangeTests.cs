using Surrogate.Fits;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning.Tests;

public class ServersRangeTests
{
    [Theory]
    [InlineData("random", MeanWait, 0.1)]
    [InlineData("short bursts", P95Response, 5)]
    [InlineData("slow spells", WaitProbability, 0.2)]
    public void A_thirds_range_usually_holds_the_other_thirds_counts(string traffic, QueueField field, double limit)
    {
        List<bool> held = [];
        List<double> widths = [];
        for (ulong seed = 1; seed <= 5; seed++)
        {
            var log = SyntheticLogs.All[traffic](seed);
            int third = log.Count / 3;
            Sizing[] sized =
            [
                .. Enumerable.Range(0, 3).Select(i => Size(log.Slice((i * third)..((i + 1) * third)), field, limit)),
            ];
            foreach (var own in sized)
            {
                var (low, high) = own.Range!.Value;
                Assert.InRange(own.Servers, low, high);
                Assert.True(high <= 3 * low || own.Result.Warnings.Count > 0);
                widths.Add((double)high / low);
                held.AddRange(
                    sized.Where(other => other != own).Select(other => other.Servers >= low && other.Servers <= high)
                );
            }
        }

        Assert.InRange(held.Count(isHeld => isHeld), 0.8 * held.Count, held.Count);
        Assert.InRange(widths.Average(), 1.1, 2.5);
    }

    [Fact]
    public void A_confident_count_does_for_about_that_share_of_other_logs()
    {
        var draw = SyntheticLogs.All["short bursts"];
        RequestLog[] logs = [.. Enumerable.Range(1, 16).Select(seed => draw((ulong)seed).Slice(..5000))];
        Sizing[] sure = Array.ConvertAll(logs, log => Size(log, P95Response, 5, 0.95));

        double Enough(Func<Sizing, int> count) =>
            sure.Average(own => sure.Average(other => count(own) >= other.FewestForLog ? 1.0 : 0));

        Assert.InRange(Enough(own => own.Servers), 0.88, 1);
        Assert.InRange(Enough(own => own.FewestForLog!.Value), 0.5, 0.7);
        Assert.All(sure, own => Assert.InRange(own.Servers, own.FewestForLog!.Value, own.Range!.Value.High));
        Assert.All(sure, own => Assert.True(own.Result.Overall.P95Response <= 5));
    }

    [Theory]
    [InlineData("random", 100, "fewer than 200")]
    [InlineData("slow drift", 40_000, "spells")]
    [InlineData("short bursts", 14_000, null)]
    public void A_log_too_short_to_tell_is_called_so(string traffic, int requests, string? cause)
    {
        var warnings = Size(SyntheticLogs.All[traffic](1).Slice(..requests), MeanWait, 0.2).Result.Warnings;

        Assert.Equal(cause is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Matches($"too short to tell.*{cause}", warning));
    }

    private static Sizing Size(RequestLog log, QueueField field, double limit, double? confidence = null) =>
        new ReplayPlanner(log, new(0), [Target.AtMost(field, limit)], new(), default).FewestServers(confidence);
}
