using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>A stretch of time with its own traffic and servers. What it leaves out is the system's own.</summary>
public sealed record Period
{
    /// <summary>Describes a period.</summary>
    /// <param name="length">Above 0.</param>
    /// <exception cref="InputException">It is out of range.</exception>
    public Period(double length) => Length = Positive("length", length);

    /// <summary>How long it lasts.</summary>
    public double Length { get; }

    /// <summary>A label, which the result repeats.</summary>
    public string? Name { get; init; }

    /// <summary>Multiplies every rate, by playing the streams faster. From 0; the default is 1.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public double Load
    {
        get;
        init => field = Between("load", value, 0, Limits.Magnitude);
    } = 1;

    /// <summary>Each replica's servers, from 0. Taking servers away interrupts no service.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int? Servers
    {
        get;
        init => field = value is { } count ? Between("servers", count, 0, Limits.Servers) : null;
    }

    /// <summary>The replicas that get new requests. Any others finish what they have.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int? Replicas
    {
        get;
        init => field = value is { } count ? Between("replicas", count, 1, Limits.Replicas) : null;
    }

    /// <summary>Each class's rate, which may be 0, before <see cref="Load"/> multiplies it.</summary>
    /// <exception cref="InputException">One is out of range.</exception>
    public IReadOnlyList<double>? Rates
    {
        get;
        init => field = value is null ? null : [.. value.Select(rate => Between("rate", rate, 0, Limits.Magnitude))];
    }

    /// <summary>Each class's service, for the requests that arrive in this period.</summary>
    public IReadOnlyList<Distribution>? Services
    {
        get;
        init => field = value is null ? null : [.. value];
    }
}
