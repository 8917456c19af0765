namespace Surrogate.Solvers;

/// <summary>What every way of answering can be told.</summary>
public abstract record MethodOptions
{
    internal const double DefaultLossLimit = 0.1;

    private protected MethodOptions() { }

    /// <summary>A class is reliable when its loss is below this share, from 0 to 1. The default is 0.1.</summary>
    public double LossLimit
    {
        get;
        init => field = Require.Probability("loss-limit", value);
    } = DefaultLossLimit;

    /// <summary>
    /// The most threads to use, from 1 to 4,096. It changes the speed, never the answer. The default is all cores.
    /// </summary>
    public int Threads
    {
        get;
        init => field = Require.Between("threads", value, 1, 4096);
    } = Environment.ProcessorCount;

    /// <summary>
    /// Told the share of the work that is done, from 0 to 1, during a long run; possibly from several threads.
    /// </summary>
    public IProgress<double>? Progress { get; init; }
}
