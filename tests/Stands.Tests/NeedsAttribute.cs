namespace Surrogate.Stands.Tests;

/// <summary>A test that is skipped where one of its programs is missing.</summary>
public sealed class NeedsAttribute : FactAttribute
{
    public const string Celery = "Celery for Python";

    public NeedsAttribute(params string[] programs) =>
        Skip = Array.Find(programs, name => (name == Celery ? CeleryStand.Python : Programs.Find(name)) is null)
            is { } missing
            ? $"{missing} is needed; docs/validation.md lists the packages."
            : null;
}
