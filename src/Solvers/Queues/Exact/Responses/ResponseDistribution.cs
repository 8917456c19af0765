namespace Surrogate.Solvers;

/// <summary>A class's response time: its wait plus its own service, which is independent of the wait.</summary>
internal sealed class ResponseDistribution
{
    private readonly Distribution service;
    private readonly LaplaceInverse? inverted;

    /// <summary>
    /// The share of responses that are service alone and come from the distribution's own distribution function.
    /// </summary>
    private readonly double direct;

    public ResponseDistribution(Distribution service, ClassOutcome outcome, Transform? wait, Work work)
    {
        this.service = service;
        double waiting = wait is null || outcome.WaitProbability < 1e-13 ? 0 : outcome.WaitProbability;

        // An explicit distribution's own distribution function takes a matrix exponential each time, so it is inverted
        // too.
        direct = service is PhaseType ? 0 : 1 - waiting;
        if (direct < 1)
        {
            double immediate = 1 - waiting - direct;
            Transform unserved = service.IsConstant ? _ => 0 : TimeTransform.Complement(service);
            inverted = new(
                s => (waiting > 0 ? immediate + waiting * wait!(s) : immediate) * (1 - unserved(s)),
                service.Mean,
                work
            );
        }
    }

    /// <summary>The one time that has a probability of its own, if the service is constant; else 0.</summary>
    public double Floor => service.IsConstant ? service.Mean : 0;

    public double ProbabilityOfFloor => service.IsConstant ? direct : 0;

    /// <inheritdoc cref="Distribution.Corners"/>
    public IEnumerable<double> Corners => service.Corners;

    public double Cdf(double time) =>
        (direct > 0 ? direct * service.Cdf(time) : 0) + (inverted?.Cdf(time - Floor) ?? 0);
}
