namespace Surrogate.Solvers;

/// <summary>The limits that have held a request up.</summary>
[Flags]
internal enum HeldUp
{
    None = 0,
    Batch = 1,
    Cache = 2,
    Step = 4,
}

/// <summary>One request on its way through an engine.</summary>
internal struct LlmRequest
{
    public int Prompt;
    public int Output;

    /// <summary>Its line, from 0 for the one that is served first.</summary>
    public int Rank;

    /// <summary>Where its observer counts it.</summary>
    public int Cell;

    public HeldUp HeldUp;
    public double Arrived;
    public double Admitted;

    /// <summary>The end of the step that finished its prompt.</summary>
    public double FirstToken;

    /// <summary>The overhead between the engine's making a token and the client's having it.</summary>
    public double Delay;

    /// <summary>The replica's count of steps at which one could first have taken in its prompt.</summary>
    public long EarliestStep;

    public readonly long Tokens => (long)Prompt + Output;

    /// <summary>Its times, in the order of <see cref="LlmMetrics.Times"/>. One token has a gap of NaN.</summary>
    public readonly (double FirstToken, double Gap, double Response) Times(double finished) =>
        (
            FirstToken - Arrived + Delay,
            Output > 1 ? (finished - FirstToken) / (Output - 1) : double.NaN,
            finished - Arrived + Delay
        );
}

/// <summary>Is told what becomes of each request.</summary>
internal interface IRequestObserver
{
    /// <summary>The engine has made the request's first token.</summary>
    void Started(in LlmRequest request, double now) { }

    void Finished(in LlmRequest request, double now);

    /// <summary>The request found the buffer full, or else was larger than the whole cache.</summary>
    void Lost(in LlmRequest request, bool isTooLarge);
}

/// <summary>Requests by their numbers, in order of priority and then of arrival.</summary>
internal sealed class RequestLine
{
    private readonly List<Queue<int>> ranks = [];

    public int Count { get; private set; }

    public int First => Highest.Peek();

    private Queue<int> Highest
    {
        get
        {
            int rank = 0;
            while (ranks[rank].Count == 0)
            {
                rank++;
            }

            return ranks[rank];
        }
    }

    public void Add(int request, int rank)
    {
        while (ranks.Count <= rank)
        {
            ranks.Add(new());
        }

        ranks[rank].Enqueue(request);
        Count++;
    }

    /// <summary>Whether a request of this rank would stand first.</summary>
    public bool IsClearFor(int rank) => Count == 0 || ranks.IndexOf(Highest) > rank;

    public int Take()
    {
        Count--;
        return Highest.Dequeue();
    }
}
