namespace Surrogate.Solvers;

/// <summary>A figure that a queue's result gives for each class and overall.</summary>
public enum QueueField
{
    /// <summary>The mean wait of served requests.</summary>
    MeanWait,

    /// <summary>The mean of wait plus service.</summary>
    MeanResponse,

    /// <summary>The median response.</summary>
    P50Response,

    /// <summary>The response that 95% of served requests stay within.</summary>
    P95Response,

    /// <summary>The response that 99% of served requests stay within.</summary>
    P99Response,

    /// <summary>The share of served requests that wait at all.</summary>
    WaitProbability,

    /// <summary>The share of arrivals that are never served.</summary>
    LossProbability,

    /// <summary>Requests served per unit of time.</summary>
    Throughput,

    /// <summary>The mean number waiting.</summary>
    MeanInQueue,

    /// <summary>The mean number waiting or in service.</summary>
    MeanInSystem,

    /// <summary>The mean number in service.</summary>
    MeanBusy,

    /// <summary>The share of arrivals that leave while waiting; given where a class has patience.</summary>
    AbandonProbability,

    /// <summary>The share of arrivals whose service starts within the wait limit; given where there is one.</summary>
    ServiceLevel,

    /// <summary>
    /// The share of served requests whose response is within the response limit; given where there is one.
    /// </summary>
    OnTimeProbability,

    /// <summary>The share of requests with no timely answer to any attempt; given with a timeout or retries.</summary>
    FailureProbability,

    /// <summary>The mean number of attempts that a request makes; given with a timeout or retries.</summary>
    MeanAttempts,
}
