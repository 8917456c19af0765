using System.Diagnostics;
using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>One place on a curve.</summary>
/// <param name="At">The servers, or the load.</param>
/// <param name="IsStable">Whether the queue has a steady state there.</param>
/// <param name="Result">What <c>predict</c> gives, where that comes at once.</param>
/// <param name="Estimate">Otherwise the learned model's answer, however uncertain, if it has one.</param>
/// <param name="ErlangC">The textbook's answer, if it has one.</param>
internal sealed record CurvePoint(double At, bool IsStable, Answer? Result, Answer? Estimate, Answer? ErlangC);

/// <summary>Draws a queue's curve quickly enough to follow a slider, and answers single points of it in full.</summary>
internal sealed class CurveOperation
{
    public static readonly Setting OverLoad = Setting.Flag("--load", "Vary the load, not the servers.");
    public static readonly Setting Place = Setting.Number("--at", "X", "The servers, or the load.");

    private static readonly PredictOptions Trusted = new() { Threads = 1 };
    private static readonly PredictOptions Learned = Trusted with { Fallback = false };
    private static readonly TimeSpan TimeForFormulas = TimeSpan.FromMilliseconds(15);

    private readonly Settings given;
    private readonly Curve curve;
    private readonly TimeUnit? unit;

    public CurveOperation(Node root, Settings given)
    {
        var queue =
            SystemReader.Read(root, []) as LoadedQueue
            ?? throw new InputException("kind", "only a queue has these charts");
        this.given = given;
        curve = new(queue.System, given.Has(OverLoad));
        unit = queue.Unit;
    }

    /// <inheritdoc cref="Curve.Here"/>
    public double Here => curve.Here;

    /// <summary>What the curve counts, in the singular, where it is not over the load.</summary>
    public string Counts => curve.CountsReplicas ? "replica" : "server";

    /// <summary>The nearest to <see cref="Here"/> come first, since formulas get only so much time.</summary>
    public List<CurvePoint> Points(CancellationToken token)
    {
        var predictor = given.Predictor;
        long start = Stopwatch.GetTimestamp();
        List<CurvePoint> points = [];
        foreach (double place in curve.Places.OrderBy(place => Math.Abs(place - Here)))
        {
            token.ThrowIfCancellationRequested();
            var system = curve.At(place);
            bool byFormula =
                system.IsStable
                && Stopwatch.GetElapsedTime(start) < TimeForFormulas
                && QueueSolver.HasClosedForm(system);
            var result = byFormula
                ? predictor.Predict(system, Trusted, token)
                : predictor.PredictAtOnce(system, Trusted);
            var estimate = result is null ? predictor.PredictAtOnce(system, Learned) : null;
            points.Add(
                new(
                    place,
                    system.IsStable,
                    Wrap(system, result),
                    Wrap(system, estimate),
                    Wrap(system, ErlangC.Solve(system))
                )
            );
        }

        return points;
    }

    /// <summary>What <c>predict</c> gives at the <see cref="Place"/>.</summary>
    public Answer Point(CancellationToken token)
    {
        var system = curve.At(given.Number(Place) ?? Here);
        return Wrap(system, given.Predictor.Predict(system, Trusted, token))!;
    }

    private QueueAnswer? Wrap(QueueSystem system, QueueResult? result) =>
        result is null ? null : new(system, result, unit, Trusted.LossLimit);
}
