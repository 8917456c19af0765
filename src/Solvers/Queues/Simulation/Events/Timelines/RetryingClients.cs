namespace Surrogate.Solvers;

/// <summary>
/// The clients of a <see cref="TimelineRun"/>: they make attempts, give up on late ones, try again, and tally each
/// attempt under the stage in which its request first came.
/// </summary>
internal sealed class RetryingClients(QueueSystem system, StageClock clock, TimeBuckets buckets, ScalarRandom random)
{
    private readonly QueueClass[] classes = [.. system.Classes];
    private readonly SlotPool<Attempt> attempts = new();
    private readonly TimeStream?[] patience = Streams(system, c => c.Patience, random);
    private readonly TimeStream?[] backoffs = Streams(system, c => c.Backoff, random);
    private readonly double waitLimit = system.WaitLimit ?? double.MaxValue;
    private readonly double responseLimit = system.ResponseLimit ?? double.MaxValue;

    // An attempt that is yet to be made, or one whose timeout is yet to come.
    private PriorityQueue<int, double> pending = new();

    public TimelineTally Tally { get; set; } = null!;

    /// <summary>When a timeout or a retry is next due; the greatest time if none is.</summary>
    public double NextDue => pending.TryPeek(out _, out double time) ? time : double.MaxValue;

    /// <summary>Notes a new request, and gives the number of its first attempt.</summary>
    public int NewRequest(int k) => attempts.Add(new() { Class = k, Stage = clock.Index });

    /// <summary>Makes an attempt, with a service from <paramref name="services"/>.</summary>
    public Request<double> Make(int number, double now, TimeStream[] services)
    {
        ref var attempt = ref attempts[number];
        var own = classes[attempt.Class];
        attempt.IsAtServer = true;
        attempt.MeanService = services[attempt.Class].Mean;

        // A last attempt's timeout changes nothing, so it is judged when the answer comes.
        if (own.Timeout is { } timeout && attempt.Earlier < own.Retries)
        {
            attempt.AwaitsTimeout = true;
            pending.Enqueue(number, now + timeout);
        }

        return new(now, services[attempt.Class].Next(), attempt.Class, number);
    }

    /// <summary>Lets the event of <see cref="NextDue"/> happen, and gives the attempt to make, if it is one.</summary>
    public int? TakeDue()
    {
        pending.TryDequeue(out int number, out double now);
        if (!attempts[number].AwaitsTimeout)
        {
            return number;
        }

        attempts[number].AwaitsTimeout = false;
        Settle(number, now, succeeded: false);
        return null;
    }

    public void Rebase(double shift) =>
        pending = new(pending.UnorderedItems.Select(item => (item.Element, item.Priority - shift)));

    private static TimeStream?[] Streams(
        QueueSystem system,
        Func<QueueClass, Distribution?> time,
        ScalarRandom random
    ) => [.. system.Classes.Select(c => time(c) is { } given ? new TimeStream(given, random) : null)];

    private PeriodSums SumsOf(in Request<double> request) => Tally.Sums[attempts[request.Number].Stage][request.Class];

    private void Served(in Request<double> request, double wait, double response)
    {
        var sums = SumsOf(request);
        sums.Served++;
        sums.Delayed += wait > 0 ? 1 : 0;
        sums.Wait += wait;
        sums.Response += wait + Math.Max(0, Slowed(request, response - wait));
        sums.StartedLate += wait > waitLimit ? 1 : 0;
        sums.EndedLate += response > responseLimit * (1 + 1e-9) ? 1 : 0;
        sums.Responses[buckets.IndexOf(response)]++;
        if (sums.Waits.Length > 0)
        {
            sums.Waits[buckets.IndexOf(wait)]++;
        }

        clock.Spread(Tally, request, wait, response);
        End(request.Number, request.Arrived + response, !(response > classes[request.Class].Timeout * (1 + 1e-9)));
    }

    // The time in service, with the service's own noise taken out where no speed is shared.
    private double Slowed(in Request<double> request, double inService) =>
        system.Fleet.Speed is null ? attempts[request.Number].MeanService : inService;

    private void End(int number, double now, bool succeeded)
    {
        attempts[number].IsAtServer = false;
        Settle(number, now, succeeded);
    }

    // The first of the answer and the timeout decides. The record is kept until both have come.
    private void Settle(int number, double now, bool succeeded)
    {
        var attempt = attempts[number];
        attempts[number].IsSettled = true;
        if (!attempt.IsAtServer && !attempt.AwaitsTimeout)
        {
            attempts.Remove(number);
        }

        if (attempt.IsSettled)
        {
            return;
        }

        var own = classes[attempt.Class];
        if (!succeeded && attempt.Earlier < own.Retries)
        {
            double pause = backoffs[attempt.Class]?.Next() * Math.Pow(own.BackoffFactor, attempt.Earlier) ?? 0;
            pending.Enqueue(
                attempts.Add(
                    new()
                    {
                        Class = attempt.Class,
                        Stage = attempt.Stage,
                        Earlier = attempt.Earlier + 1,
                    }
                ),
                now + pause
            );
            return;
        }

        var sums = Tally.Sums[attempt.Stage][attempt.Class];
        sums.Requests++;
        sums.Attempts += attempt.Earlier + 1;
        sums.Failed += succeeded ? 0 : 1;
    }

    private bool Joins(in Request<double> request, int waiting) =>
        clock.IsLoadingBacklog
        || classes[request.Class].JoinProbability(waiting) is var chance && (chance == 1 || random.Chance(chance));

    private void Abandon(in Request<double> request, double wait)
    {
        SumsOf(request).Left++;
        clock.Spread(Tally, request, wait, wait);
        End(request.Number, request.Arrived + wait, succeeded: false);
    }

    /// <summary>What the stations call.</summary>
    public readonly struct Calls(RetryingClients clients) : IClients<double>
    {
        public bool Joins(in Request<double> request, int waiting) => clients.Joins(request, waiting);

        public double Deadline(in Request<double> request) =>
            request.Arrived + clients.patience[request.Class]?.Next() ?? double.MaxValue;

        public void Served(in Request<double> request, double wait, double response) =>
            clients.Served(request, wait, response);

        public void Abandon(in Request<double> request, double wait) => clients.Abandon(request, wait);

        public void Refuse(in Request<double> request)
        {
            clients.SumsOf(request).Refused++;
            clients.End(request.Number, request.Arrived, succeeded: false);
        }
    }

    private struct Attempt
    {
        public int Class;

        /// <summary>The stage in which its request first came.</summary>
        public int Stage;

        /// <summary>How many attempts its request has made before.</summary>
        public int Earlier;
        public double MeanService;
        public bool IsAtServer;
        public bool AwaitsTimeout;
        public bool IsSettled;
    }
}
