namespace Surrogate.Solvers;

/// <summary>A request that has begun its service at a <see cref="SharingStation"/>.</summary>
internal struct Job
{
    public const int None = -1;

    public Request<double> Request;
    public double Waited;

    /// <summary>
    /// While it is in service, its <see cref="Processor"/>'s virtual time at which it ends; else the work left.
    /// </summary>
    public double Work;

    /// <summary>When it was last put aside.</summary>
    public double Interrupted;

    public int Processor;

    /// <summary>Tells its present stay on a processor from any earlier one; 0 while it has none.</summary>
    public long Stay;

    /// <summary>Its neighbours among those of its line that are in service, in order of arrival.</summary>
    public int Earlier;

    /// <inheritdoc cref="Earlier"/>
    public int Later;
}
