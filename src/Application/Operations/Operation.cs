namespace Surrogate.Application;

/// <summary>Answers one system, reporting to <paramref name="progress"/> if there is one.</summary>
internal delegate Answer PreparedOperation(SystemTree tree, IProgress<double>? progress, CancellationToken token);

/// <summary>Something that can be asked of systems, by a command and by the HTTP API alike.</summary>
internal abstract class Operation(string name, string description, params Setting[] own)
{
    public string Name => name;

    public string Description => description;

    /// <summary>Those that describe a system, its own options, and the others that all share.</summary>
    public Setting[] Options =>
        [
            .. FieldOptions.All,
            .. own,
            Settings.Set,
            Settings.Percentiles,
            Settings.LossLimit,
            Settings.Threads,
            .. TableSettings.ForTables,
        ];

    /// <summary>Whether a log may give the requests.</summary>
    public virtual bool Replays => false;

    /// <summary>Whether it takes <see cref="RowSequence.Option"/>.</summary>
    public bool TakesSequence => this is not SweepOperation;

    /// <summary>Checks the options, before any system is read.</summary>
    public abstract PreparedOperation Prepare(Settings given);
}
