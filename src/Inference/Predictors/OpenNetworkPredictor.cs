using Surrogate.Solvers;
using static Surrogate.Solvers.Require;

namespace Surrogate.Inference;

/// <summary>
/// Gives the quickest answer for an open network that can be trusted: the default solver's, else the simulator's.
/// </summary>
internal static class OpenNetworkPredictor
{
    // Percentiles are less certain than means, by any method.
    private const double PercentileAllowance = 1.5;

    // QNA is seldom this far from the truth, so where it is this far from our answer, ours is in doubt too.
    private const double QnaAllowance = 2.5;

    // About what a simulation would take.
    private const double MomentSeconds = 0.3;

    /// <summary>
    /// Answers for one network. <see cref="SystemResult.Method"/> says how, and <see cref="SystemResult.Reason"/> why.
    /// </summary>
    /// <exception cref="InputException">
    /// A node is unstable, or blocking ends in a deadlock; or, with no fallback, a node blocks.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static OpenNetworkResult Predict(
        OpenNetwork network,
        PredictOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(network);
        return Predict(network, options ?? new(), null, cancellationToken);
    }

    /// <summary>The same, with any simulation cut to so many <paramref name="customers"/>.</summary>
    public static OpenNetworkResult Predict(
        OpenNetwork network,
        PredictOptions options,
        long? customers,
        CancellationToken cancellationToken
    )
    {
        network.RequireStable();
        string? reason =
            network.HasBlocking ? OpenNetworkSolver.BlockingObstacle
            : network.FirstSharing is not null ? OpenNetworkSolver.SharingObstacle
            : null;
        if (reason is null || !options.Fallback)
        {
            try
            {
                var solved = OpenNetworkSolver.Solve(
                    network,
                    options.ForSolver() with
                    {
                        ExactSeconds = MomentSeconds,
                    },
                    cancellationToken
                );
                if (!options.Fallback || (reason = FindDoubt(network, solved, options.Tolerance)) is null)
                {
                    return solved;
                }
            }
            catch (Exception error)
                when (options.Fallback && error is ConvergenceException or InputException { IsInstability: true })
            {
                reason = "the approximation found no steady state, but it only estimates the losses";
            }
        }

        var simulation = customers is null
            ? options.ForSimulation()
            : options.ForSimulation() with
            {
                Customers = customers,
                Precision = null,
            };
        var result = OpenNetworkSimulator.Simulate(network, simulation, cancellationToken);
        result.Reason = reason;
        return result;
    }

    /// <summary>Why the default solver's answer is not to be trusted; null if it is.</summary>
    public static string? FindDoubt(OpenNetwork network, OpenNetworkResult result, double tolerance)
    {
        var limits = network
            .ResponsePercentiles.Select(each => (each.Field, Most: PercentileAllowance * tolerance))
            .Prepend((Field: FieldNames.MeanResponse, Most: tolerance));
        return result.Doubt
            ?? (
                from limit in limits
                from k in Enumerable.Range(0, result.Classes.Count)
                let reach = result.Classes[k].ReachOf(limit.Field)
                where !(reach <= limit.Most)
                select $"the approximation's interval for {limit.Field} of {network.Describe(k)} reaches "
                    + $"{Show(Math.Round(100 * reach, 1))}%, "
                    + $"beyond the {Show(100 * limit.Most)}% that the tolerance allows"
            ).FirstOrDefault()
            ?? (
                result.Method == Methods.Exact || network.HasBuffers
                    ? null
                    : FindDissent(network, result, QnaAllowance * tolerance)
            );
    }

    // Intervals come from the same fit as the answer, and share its blind spots. A method that works otherwise does
    // not.
    private static string? FindDissent(OpenNetwork network, OpenNetworkResult result, double most)
    {
        var other = OpenNetworkSolver.Solve(
            network,
            new()
            {
                Method = Qna.Name,
                MeansOnly = true,
                Threads = 1,
            }
        );
        return (
            from k in Enumerable.Range(0, result.Classes.Count)
            let apart = Math.Abs(other.Classes[k].MeanResponse / result.Classes[k].MeanResponse - 1 ?? 0)
            where apart > most
            select (
                $"two approximations are {Show(Math.Round(100 * apart))}% apart on the mean response of "
                + $"{network.Describe(k)}"
            )
        ).FirstOrDefault();
    }
}
