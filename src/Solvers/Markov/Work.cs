namespace Surrogate.Solvers;

/// <summary>
/// One solve's allowance, threads, progress and cancellation. Work is counted in modelled seconds, never by a clock,
/// so a solve gives up at the same point on every machine.
/// </summary>
internal sealed class Work(double expected, double allowed, MethodOptions options, CancellationToken cancellationToken)
{
    /// <summary>Below this many seconds, a loop is not worth sharing among threads.</summary>
    private const double WorthSharing = 1e-4;

    private readonly ParallelOptions parallel = new()
    {
        MaxDegreeOfParallelism = options.Threads,
        CancellationToken = cancellationToken,
    };
    private double reported;

    /// <summary>For a small computation that belongs to no solve.</summary>
    public static Work Unlimited => new(0, double.PositiveInfinity, new SolveOptions(), CancellationToken.None);

    public double Spent { get; private set; }

    public CancellationToken Cancellation => cancellationToken;

    public double Left => allowed - Spent;

    /// <summary>Counts work that is about to be done. Only the solve's own thread may call it.</summary>
    public void Spend(double seconds)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Spent += seconds;
        if (Spent > allowed)
        {
            string remedy = allowed < SolveCost.MostSeconds ? ", or name a method to let it run longer" : "";
            throw new ConvergenceException(
                $"The solver did not converge in the work allowed for this system. Use simulate{remedy}."
            );
        }

        if (Spent - reported > 0.05)
        {
            reported = Spent;
            options.Progress?.Report(Spent / Math.Max(expected, Spent + 0.1 * expected));
        }
    }

    /// <summary>
    /// Runs a step on an allowance of its own, which counts towards this one. Null if the step does not converge in it.
    /// </summary>
    public T? TryWithin<T>(double seconds, Func<Work, T> step)
        where T : class
    {
        var part = new Work(0, Math.Min(seconds, Left), options with { Progress = null }, cancellationToken);
        try
        {
            return step(part);
        }
        catch (ConvergenceException)
        {
            return null;
        }
        finally
        {
            Spend(Math.Min(part.Spent, Math.Min(seconds, 0.999 * Left)));
        }
    }

    public void Finish()
    {
        if (reported > 0)
        {
            options.Progress?.Report(1);
        }
    }

    /// <summary>
    /// Spends <paramref name="seconds"/> on ranges that cover 0 to <paramref name="count"/>, and must be independent.
    /// </summary>
    public void Share(int count, double seconds, Action<int, int> range)
    {
        Spend(seconds);
        if (options.Threads == 1 || count == 1 || seconds < WorthSharing)
        {
            range(0, count);
            return;
        }

        int pieces = (int)Math.Min(Math.Min(count, 8 * options.Threads), 1 + 2 * seconds / WorthSharing);
        Parallel.For(
            0,
            pieces,
            parallel,
            piece => range((int)((long)count * piece / pieces), (int)((long)count * (piece + 1) / pieces))
        );
    }
}
