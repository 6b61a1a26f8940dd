; The arguments on which glassbox's evaluation is compared with ACL2's: terms, grouped by kind.

(small 0 1 2 3 4 5 7 8 10 16 33 64 -1 -2 -3 -9)
; The host Lisp of Debian's ACL2 crashes on (floor -9223372036854775808 -1), so that integer is left out.
(large 127 128 255 256 -128 -129 65535 2863311530 9223372036854775807 9223372036854775808 -9223372036854775809
       18446744073709551616 -18446744073709551617 1234567890123456789012345678901234567890)
(fraction 1/2 -1/2 3/2 5/2 -7/2 1/3 -22/7 100/3)
(complex #c(0 1) #c(0 -1/2) #c(1 2) #c(-3 -6) #c(1/2 1) #c(-1/2 -1))
(character #\a #\z #\A #\F #\Z #\0 #\9 #\@ #\[ #\{ #\Space (code-char 0) (code-char 10) (code-char 233))
(string "" "a" "A" "ab" "Abc" "abcabc" "bc" "NIL" "LIST" "z 9~")
(symbol nil t 'a 'b '|a b| 'list 'string 'quote 'char-equal :a :header)
(list ''a '(quote a b) '(a quote b) '(f 'x (g y)) '(quote a . b)
      nil '(nil) '(1) '(1 2 3) '(3 1 2 1 3) '(a b a) '(1 . 2) '(0 1 . b) '(t nil t) '(#\a #\B) '("a" "bc")
      '((1 2) (3)) '(:a 1 :b 2 :a 3) '(b "a" #\c 1/2 (1) 7) '(0 1 2 3 4 5 6 7 8 9))
(alist '((a . 1) (b . 2) (a . 3)) '((1 . a) 2 (3 . b) . c) '(nil (nil . t)) '((a . t) (b) (0 . t) (1)) '(("a" . 1))
       '((1 . 2) (0 . 3) . 4))
(graph 'a 'b '(a) '(a . b) '(b . a) '((a) . b) '((a . b)) '((a b)) '((a . 0) b . 1) '(nil . a) '(((a) . b) (b . 0)))

; Formals that count bits or elements, to which no large sample is given.
(counts n size signed-size bits width low high places times count position exponent start end start1 start2 end1 end2
        from to field index i j)

; Run in ACL2, these have effects, or signal an error on some arguments. Their proofs cover them.
(unevaluated hard-error illegal throw-nonexec-error fmt-to-comment-window fmt-to-comment-window! wormhole-eval break$
             return-last mv-list synp clear-memoize-table clear-memoize-tables hons-clear hons-wash
             aset1 aset2 compress1 compress2 flush-compress search-fn alphorder
             gl::gl-mbe-fn gl::gl-assert-fn rotate-left)
