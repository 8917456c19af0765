using System.Runtime.CompilerServices;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// What the analytic approximation says of a class, and the learner corrects. Times are in mean services.
/// </summary>
internal struct ClassApproximation
{
    /// <summary>
    /// The log odds that an arrival who finds room finds every server busy; the same for all classes.
    /// </summary>
    public float BusyLogit;

    /// <summary>The log odds that an arrival finds the buffer full; the same for all classes.</summary>
    public float FullLogit;

    /// <summary>The log odds that a request which joins the queue leaves it unserved.</summary>
    public float AbandonLogit;

    /// <summary>The logarithm of the mean wait of a request that is served after waiting.</summary>
    public float LogDelay;

    /// <summary>The same for one that leaves.</summary>
    public float LogLeaverWait;

    /// <summary>How far the logarithm of a served request's wait rises between the knots of its curve.</summary>
    public KnotRises Rises;

    /// <summary>
    /// Far out, the approximation's odds are too extreme to correct, and too small for any label to show.
    /// </summary>
    public static double Soften(double logit)
    {
        double squared = logit * logit / (16 * 16);
        return logit / Math.Sqrt(Math.Sqrt(1 + squared * squared));
    }
}

[InlineArray(WaitCurve.Knots - 1)]
internal struct KnotRises
{
    private float first;
}
