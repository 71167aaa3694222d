/* See registers.h. */

#define INTEGERS 128
#define SIZE 176
#define PREPARED 24

    .macro function name
    .globl \name
    .type \name, @function
    .p2align 4
\name:
    .cfi_startproc
    .endm

    .macro end name
    .cfi_endproc
    .size \name, . - \name
    .endm

    .macro frame
    push %rbp
    .cfi_def_cfa_offset 16
    .cfi_offset %rbp, -16
    mov %rsp, %rbp
    .cfi_def_cfa_register %rbp
    .endm

    .macro leave_frame
    leave
    .cfi_def_cfa %rsp, 8
    ret
    .endm

    .text

/* The StoredEntry is in RAX, which the dynamic linker's lazy binding preserves. */
    function macro32_enter
    .globl registers_enter /* the name for the library's own thunks */
    .hidden registers_enter
registers_enter:
    mov PREPARED(%rax), %r10
    test %r10, %r10
    jz 1f
    mov (%r10), %r11
    test %r11, %r11
    jz 1f
    mov %r10, %r9 /* an Express takes five words and the Entry */
    jmp *%r11
1:
    frame
    sub $SIZE, %rsp
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movaps %xmm\n, 16 * \n(%rsp)
    .endr
    mov %rdi, INTEGERS(%rsp)
    mov %rsi, INTEGERS + 8(%rsp)
    mov %rdx, INTEGERS + 16(%rsp)
    mov %rcx, INTEGERS + 24(%rsp)
    mov %r8, INTEGERS + 32(%rsp)
    mov %r9, INTEGERS + 40(%rsp)
    mov %rax, %rdi
    mov %rsp, %rsi
    lea 16(%rbp), %rdx
    call enter_from_host
    mov INTEGERS(%rsp), %rax
    movaps (%rsp), %xmm0
    movaps 16(%rsp), %xmm1
    leave_frame
    end macro32_enter

    .hidden registers_call
    function registers_call
    frame
    push %rsi
    push %rsi
    test $1, %cl
    jz 2f
    push %rax /* keeps the stack aligned */
    jmp 2f
1:  push (%rdx, %rcx, 8)
2:  dec %rcx
    jns 1b
    mov %rdi, %r11
    mov %rsi, %r10
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movaps 16 * \n(%r10), %xmm\n
    .endr
    mov INTEGERS(%r10), %rdi
    mov INTEGERS + 8(%r10), %rsi
    mov INTEGERS + 16(%r10), %rdx
    mov INTEGERS + 24(%r10), %rcx
    mov INTEGERS + 32(%r10), %r8
    mov INTEGERS + 40(%r10), %r9
    mov $8, %eax /* for a variadic function: the vector registers in use */
    call *%r11
    mov -8(%rbp), %r10
    mov %rax, INTEGERS(%r10)
    movaps %xmm0, (%r10)
    movaps %xmm1, 16(%r10)
    leave_frame
    end registers_call

    .hidden registers_call_on_stack
    function registers_call_on_stack
    frame
    mov %rdx, %rsp
    mov %rdi, %rax
    mov %rsi, %rdi
    call *%rax
    leave_frame
    end registers_call_on_stack

    .hidden registers_resume
    function registers_resume
    mov (%rdi), %rbx
    mov 8(%rdi), %rbp
    mov 16(%rdi), %r12
    mov 24(%rdi), %r13
    mov 32(%rdi), %r14
    mov 40(%rdi), %r15
    mov %rcx, %rax
    mov %rsi, %rsp
    jmp *%rdx
    end registers_resume

    .section .note.GNU-stack, "", @progbits
