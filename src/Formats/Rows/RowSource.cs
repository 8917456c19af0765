namespace Surrogate.Formats;

/// <summary>One format's rows as they stand in the file, titles and empty ones included.</summary>
internal abstract class RowSource : IDisposable
{
    /// <summary>The columns' names so far, where the format holds them apart from its rows.</summary>
    public virtual IReadOnlyList<string>? Names => null;

    /// <summary>The row's number as an editor or a spreadsheet shows it, from 1.</summary>
    public long Number { get; protected set; }

    /// <summary>How many cells the row has.</summary>
    public abstract int Width { get; }

    /// <summary>Why the row's cells cannot be trusted; null for a sound row.</summary>
    public string? Flaw { get; protected set; }

    /// <summary>What messages call a row.</summary>
    public virtual string RowWord => "line";

    /// <summary>Whether the format comes from places where a point may separate thousands.</summary>
    public virtual bool SuggestsDecimalComma => false;

    /// <param name="column">Below <see cref="Width"/>.</param>
    public abstract Cell this[int column] { get; }

    public abstract bool Read();

    public virtual void Dispose() { }
}
