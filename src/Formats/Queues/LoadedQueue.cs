namespace Surrogate.Formats;

internal sealed class LoadedQueue(QueueSystem system, TimeScale scale) : LoadedSystem(scale)
{
    public QueueSystem System => system;
}
