namespace Surrogate.Stands;

/// <summary>
/// The figures of one pass of requests through a queue, real or replayed. The first tenth is left out as warm-up, and
/// the rest is cut into batches by time, whose spread gives the intervals.
/// </summary>
internal sealed class Observed
{
    private const int Batches = 9;

    // Student's t at 97.5%, with one degree of freedom fewer than there are batches.
    private const double Student = 2.306;

    private readonly Passage[] passages;
    private readonly double batchLength;

    private Observed(Recording recording, Func<int, (double Wait, double Response)> outcome)
    {
        passages =
        [
            .. recording.Requests.Select(request => new Passage(
                request.Class,
                recording.Timings[request.Id].Sent,
                outcome(request.Id).Wait,
                outcome(request.Id).Response
            )),
        ];
        batchLength = recording.Setup.Seconds / (Batches + 1);
    }

    public static Observed Measured(Recording recording) =>
        new(
            recording,
            id =>
                (
                    recording.Timings[id].Start - recording.Timings[id].Sent,
                    recording.Timings[id].Done - recording.Timings[id].Sent
                )
        );

    /// <summary>
    /// An ideal queue, given the moments at which the requests were really sent, and the services that were drawn.
    /// </summary>
    public static Observed Replayed(Recording recording)
    {
        var (setup, requests, timings) = recording;
        var log = new RequestLog(
            timings.Select(timing => (long)(timing.Sent * RequestLog.PerSecond)).ToArray(),
            requests.Select(request => (long)(request.Service * RequestLog.PerSecond)).ToArray(),
            requests.Select(request => (byte)request.Class).ToArray(),
            [.. Setup.Classes.Select((name, rank) => new LogClass(name, rank))]
        );
        double[] waits = QueueReplay.Waits(log, new(setup.Servers) { Buffer = setup.Buffer }, CancellationToken.None);
        return new(recording, id => (waits[id], waits[id] + requests[id].Service));
    }

    /// <summary>Half the width of the 95% interval.</summary>
    public static double Margin(Estimate estimate) => Student * estimate.StandardError;

    public Estimate Of(QueueField field, int rank)
    {
        Passage[] own = Array.FindAll(passages, each => each.Class == rank);
        Passage[] served = Array.FindAll(own, each => !double.IsNaN(each.Wait));
        return field switch
        {
            QueueField.MeanWait => Sum(served, each => each.Wait) / Sum(served, _ => 1),
            QueueField.MeanResponse => Sum(served, each => each.Response) / Sum(served, _ => 1),
            QueueField.LossProbability => 1 - Sum(served, _ => 1) / Sum(own, _ => 1),
            QueueField.MeanInSystem => PerBatch(
                (from, to) =>
                    served.Sum(each => Math.Max(0, Math.Min(to, each.Sent + each.Response) - Math.Max(from, each.Sent)))
            ) / batchLength,
            _ => throw new ArgumentOutOfRangeException(nameof(field)),
        };
    }

    /// <summary>The response that this share of all requests stay within.</summary>
    public Estimate ResponseQuantile(double level)
    {
        double Within(double from, double to) =>
            MathNet.Numerics.Statistics.Statistics.Quantile(
                passages.Where(each => each.Sent >= from && each.Sent < to).Select(each => each.Response),
                level
            );

        // The batches give the spread, and all of them together the value.
        var batches = PerBatch(Within);
        return batches + (Within(batchLength, double.MaxValue) - batches.Value);
    }

    private Estimate Sum(Passage[] some, Func<Passage, double> value) =>
        PerBatch((from, to) => some.Where(each => each.Sent >= from && each.Sent < to).Sum(value));

    private Estimate PerBatch(Func<double, double, double> total)
    {
        double[] totals =
        [
            .. Enumerable.Range(1, Batches).Select(batch => total(batch * batchLength, (batch + 1) * batchLength)),
        ];
        double mean = totals.Average();
        return new(mean, [.. totals.Select(each => (each - mean) / Math.Sqrt(Batches * (Batches - 1)))]);
    }

    private readonly record struct Passage(int Class, double Sent, double Wait, double Response);
}
