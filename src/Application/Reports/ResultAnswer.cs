namespace Surrogate.Application;

/// <summary>
/// The answer that is one system's result, as <c>predict</c>, <c>solve</c> and <c>simulate</c> give it.
/// </summary>
internal abstract class ResultAnswer : Answer
{
    public abstract SystemResult Result { get; }

    /// <summary>Puts its figures in words; null where only their names can be given.</summary>
    public virtual Phrases? Phrases => null;
}
