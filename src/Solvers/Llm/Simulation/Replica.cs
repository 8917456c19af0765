namespace Surrogate.Solvers;

/// <summary>
/// One engine. While no request joins or leaves, each step is longer than the last by the same amount, so a whole run
/// of such steps is one event.
/// </summary>
internal sealed class Replica(LlmSystem system, SlotPool<LlmRequest> requests)
{
    private const int None = -1;

    private readonly LlmEngine engine = system.Engine;
    private readonly int maxBatch = system.MaxBatch ?? int.MaxValue;
    private readonly long maxCachedTokens = system.MaxCachedTokens ?? long.MaxValue;
    private readonly long maxStepTokens = system.MaxStepTokens ?? long.MaxValue;

    // Admitted requests: those whose prompts are untouched, those whose prompts end in this step, and those that are
    // decoding, by the count of steps at which they finish.
    private readonly RequestLine prompts = new();
    private readonly List<int> starting = [];
    private readonly PriorityQueue<int, long> decoding = new();

    // The request whose prompt is partly taken in, and how much of it.
    private int partial = None;
    private long taken;

    private long reservedTokens;
    private long heldByDecoding;
    private long steps;

    private double runStart;
    private long runSteps;
    private double firstStep;
    private double growth;

    /// <summary>The requests that have been admitted and have not finished.</summary>
    public int Batch { get; private set; }

    /// <summary>When the present run of steps ends; the greatest time if it is idle.</summary>
    public double Due { get; private set; } = double.MaxValue;

    private double DecodingStep =>
        engine.Step + engine.PerToken * decoding.Count + engine.PerCachedToken * heldByDecoding;

    /// <summary>The limit that keeps a request out, if any does.</summary>
    public HeldUp Obstacle(in LlmRequest request) =>
        Batch == maxBatch ? HeldUp.Batch
        : reservedTokens + request.Tokens > maxCachedTokens ? HeldUp.Cache
        : HeldUp.None;

    /// <summary>Takes a request into the batch. Its prompt waits for the end of the step under way.</summary>
    public void Admit(int id, double now)
    {
        if (runSteps > 1)
        {
            // The root of the run's length in steps, in a form that is sound where the steps do not grow.
            double linear = firstStep - growth / 2;
            double elapsed = now - runStart;
            double passed = 2 * elapsed / (linear + Math.Sqrt(linear * linear + 2 * growth * elapsed));
            SetRun(Math.Clamp((long)passed + 1, 1, runSteps));
            Due = Math.Max(Due, now);
        }

        ref var request = ref requests[id];
        request.Admitted = now;
        request.EarliestStep = steps + runSteps;
        reservedTokens += request.Tokens;
        Batch++;
        prompts.Add(id, request.Rank);
    }

    /// <summary>Begins the next run of steps, if none is under way and there is work.</summary>
    public void Resume(double now)
    {
        if (runSteps > 0 || Batch == 0)
        {
            return;
        }

        runStart = now;
        firstStep = DecodingStep;
        growth = engine.PerCachedToken * decoding.Count;
        long budget = maxStepTokens - decoding.Count;
        if (budget > 0 && Batch > decoding.Count)
        {
            firstStep += TakePrompts(budget);
            SetRun(1);
        }
        else
        {
            decoding.TryPeek(out _, out long end);
            SetRun(end - steps);
        }
    }

    /// <summary>Ends the run that is <see cref="Due"/>, and hands over the requests that it finishes.</summary>
    public void EndRun(IRequestObserver observer)
    {
        double now = Due;
        double delay = engine.Overhead + engine.OverheadSteps * DecodingStep;
        steps += runSteps;
        heldByDecoding += runSteps * decoding.Count;
        runSteps = 0;
        Due = double.MaxValue;
        foreach (int id in starting)
        {
            ref var request = ref requests[id];
            request.FirstToken = now;
            request.Delay = delay;
            request.HeldUp |= steps > request.EarliestStep + 1 ? HeldUp.Step : HeldUp.None;
            heldByDecoding += request.Prompt + 1;
            decoding.Enqueue(id, steps + request.Output - 1);
            observer.Started(request, now);
        }

        starting.Clear();
        while (decoding.TryPeek(out int id, out long end) && end == steps)
        {
            decoding.Dequeue();
            ref var request = ref requests[id];
            heldByDecoding -= request.Tokens;
            reservedTokens -= request.Tokens;
            Batch--;
            observer.Finished(request, now);
            requests.Remove(id);
        }
    }

    private void SetRun(long count)
    {
        runSteps = count;
        Due = runStart + count * (firstStep + growth * (count - 1) / 2);
    }

    // Gives what the prompts add to the step.
    private double TakePrompts(long budget)
    {
        double work = 0;
        while (budget > 0 && (partial != None || prompts.Count > 0))
        {
            if (partial == None)
            {
                partial = prompts.Take();
                taken = 0;
            }

            long chunk = Math.Min(budget, requests[partial].Prompt - taken);
            work += (engine.PerToken + engine.PerTokenPair * (taken + chunk / 2.0)) * chunk;
            taken += chunk;
            budget -= chunk;
            work += engine.PerCachedToken * taken;
            if (taken == requests[partial].Prompt)
            {
                starting.Add(partial);
                partial = None;
            }
        }

        return work;
    }
}
