namespace Surrogate.Planning.Tests;

/// <summary>Systems, and truths that owe nothing to the code under test.</summary>
internal static class Queues
{
    public static QueueSystem Poisson(double offered, int? buffer = null, int servers = 1) =>
        new(servers, buffer, [new(null, offered, Distribution.Exponential(1))]);

    public static double ErlangLoss(int servers, double offered) =>
        Enumerable.Range(1, servers).Aggregate(1.0, (loss, n) => offered * loss / (n + offered * loss));

    public static double ErlangDelay(int servers, double offered) =>
        servers <= offered ? 1 : servers / (offered + (servers - offered) / ErlangLoss(servers, offered));

    public static double ErlangWait(int servers, double offered) =>
        servers <= offered ? double.PositiveInfinity : ErlangDelay(servers, offered) / (servers - offered);

    public static int First(Func<int, bool> meets, int from = 1) => Enumerable.Range(from, 100_000).First(meets);

    /// <summary>Whether the exact solver finds every target met.</summary>
    public static bool Meets(QueueSystem system, params Target[] targets) =>
        system.IsStable
        && QueueSolver.Solve(system, new() { MeansOnly = targets.All(t => t.Figure.IsMean), Threads = 1 }) is var result
        && targets.All(target => target.IsMetBy(result));
}
