namespace Surrogate.Solvers;

/// <summary>A request on its way through a queue.</summary>
/// <param name="Arrived">When it came.</param>
/// <param name="Service">How long it takes a server.</param>
/// <param name="Class">Its class's position.</param>
/// <param name="Number">Its position among the arrivals, as their source counts them.</param>
internal record struct Request<TTime>(TTime Arrived, TTime Service, int Class, int Number)
{
    /// <summary>The number of one that was in service before the run began, and so has no fate to report.</summary>
    public const int Preloaded = -1;
}

/// <summary>
/// Those who send the requests: they decide whether and how long to wait, and learn what became of each. Structs
/// implement it, so that its calls are inlined.
/// </summary>
internal interface IClients<TTime>
{
    /// <summary>Whether a request joins a line, given that there is a place and that so many wait.</summary>
    bool Joins(in Request<TTime> request, int waiting);

    /// <summary>When a request that has just joined will leave; the greatest time for never.</summary>
    TTime Deadline(in Request<TTime> request);

    /// <summary>Comes as soon as the response is known, which may be before it ends.</summary>
    void Served(in Request<TTime> request, TTime wait, TTime response);

    void Abandon(in Request<TTime> request, TTime wait);

    void Refuse(in Request<TTime> request);
}
