/* System V semaphores and shared memory, as a process ends or stops. */
#include "children.h"
#include "reports.h"

#if defined(HAVE_SYS_SEM_H) || defined(HAVE_SYS_SHM_H)
static int owned_object(int id, const char *call, void (*remove_object)(int))
{
    if (id == -1 && errno == ENOSYS)
        absent(call);
    if (id == -1)
        unexpected("%s() returned -1 with %s", call, errno_name(errno).text);
    on_teardown(remove_object, id);
    return id;
}
#endif

#ifdef HAVE_SYS_SEM_H
static void remove_semaphores(int id)
{
    semctl(id, 0, IPC_RMID);
}

static void set_semaphore(int id, int number, int value)
{
    const union {
        int value;
        void *pointer;
    } argument = {value};

    SETUP(semctl(id, number, SETVAL, argument));
}

static int new_semaphores(int count)
{
    return owned_object(semget(IPC_PRIVATE, count, IPC_CREAT | 0600), "semget", remove_semaphores);
}

static int add_to_semaphore(int id, unsigned short number, short amount, short flags)
{
    struct sembuf operation = {.sem_num = number, .sem_op = amount, .sem_flg = flags};

    return semop(id, &operation, 1);
}

static void expect_adjustments_applied(void)
{
    const int id = new_semaphores(2);

    EACH_ENDING(way, assorted_endings) {
        set_semaphore(id, 0, 10);
        set_semaphore(id, 1, 10);
        const pid_t child = fork_child("child");

        if (child == 0) {
            SETUP(add_to_semaphore(id, 0, 3, SEM_UNDO));
            SETUP(add_to_semaphore(id, 0, 2, SEM_UNDO));
            SETUP(add_to_semaphore(id, 1, -4, SEM_UNDO));
            SETUP(add_to_semaphore(id, 1, -1, 0));
            perform_ending(way);
        }
        wait_for(child, 0);

        EXPECT_EQ(semctl(id, 0, GETVAL), 10);
        EXPECT_EQ(semctl(id, 1, GETVAL), 9);
    }
}

/* Yields a child that is blocked in taking the semaphore, as GETNCNT shows. */
static pid_t start_taker(int id)
{
    pid_t taker;

    START_CHILD(taker, "taker") {
        EXPECT_OK(add_to_semaphore(id, 0, -1, 0));
    }
    SETUP_EVENTUALLY(semctl(id, 0, GETNCNT) == 1, "the taker blocks in semop()");
    return taker;
}

static void expect_adjustment_to_wake(void)
{
    const int id = new_semaphores(1);
    const struct gate taken = gate_new();

    set_semaphore(id, 0, 1);
    const pid_t holder = fork_child("holder");

    if (holder == 0) {
        SETUP(add_to_semaphore(id, 0, -1, SEM_UNDO));
        gate_open(taken);
        park();
    }
    gate_pass(taken);
    const pid_t taker = start_taker(id);

    SETUP(kill(holder, SIGKILL));
    join_child(taker);
}

static void expect_semop_to_continue(void)
{
    const int id = new_semaphores(1);

    set_semaphore(id, 0, 0);
    const pid_t taker = start_taker(id);

    stop_unreported(taker, SIGSTOP);
    SETUP(kill(taker, SIGCONT));
    SETUP(add_to_semaphore(id, 0, 1, 0));
    join_child(taker);
}
#else
#define expect_adjustments_applied() absent("semget")
#define expect_adjustment_to_wake() absent("semget")
#define expect_semop_to_continue() absent("semget")
#endif

CASE("exit.semadj-applied")
{
    expect_adjustments_applied();
}

CASE("exit.semadj-applied/wakes-a-waiter")
{
    expect_adjustment_to_wake();
}

CASE("signal.cont.semop-continues")
{
    expect_semop_to_continue();
}

#ifdef HAVE_SYS_SHM_H
static void remove_segment(int id)
{
    shmctl(id, IPC_RMID, NULL);
}

static long attach_count(int id)
{
    struct shmid_ds state = {0};

    SETUP(shmctl(id, IPC_STAT, &state));
    return (long)state.shm_nattch;
}

static char *attach(int id)
{
    char *address = shmat(id, NULL, 0);

    SETUP_THAT((intptr_t)address != -1, "shmat() succeeds");
    return address;
}

static int new_segment(void)
{
    return owned_object(shmget(IPC_PRIVATE, 64, IPC_CREAT | 0600), "shmget", remove_segment);
}

static void expect_segments_detached(void)
{
    const int inherited = new_segment();
    const int own = new_segment();
    char *shared = attach(inherited);

    EACH_ENDING(way, assorted_endings) {
        *shared = 0;
        const pid_t child = fork_child("child");

        if (child == 0) {
            attach(own);
            SETUP_THAT(attach_count(own) == 1, "shmat() raises the attach count");
            *shared = 1;
            perform_ending(way);
        }
        wait_for(child, 0);

        EXPECT_EQ(attach_count(own), 0);
        EXPECT_EQ(attach_count(inherited), 1);
        EXPECT_EQ(*shared, 1);
    }
}
#else
#define expect_segments_detached() absent("shmget")
#endif

CASE("exit.shm-detached")
{
    expect_segments_detached();
}
